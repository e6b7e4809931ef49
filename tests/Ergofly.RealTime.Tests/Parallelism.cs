// A flight mostly waits, so several fit on two cores. Each class is one lane.
[assembly: CollectionBehavior(MaxParallelThreads = 4)]
