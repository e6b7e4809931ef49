#!/usr/bin/env bash
# Runs every experiment in config/paper with out/ergofly, and gathers the pictures and figures in one page.
set -euo pipefail
cd "$(dirname "$0")/.."
gallery=${1:-out/gallery}
mkdir -p "$gallery"

# Takes a folder name, a caption, a command, a config, and any further arguments.
experiment() {
  local name=$1 caption=$2 command=$3 config=config/paper/$4.toml picture
  shift 4
  echo "$caption" >&2
  out/ergofly "$command" "$config" --out "$gallery/$name" --set log.level=error "$@" >/dev/null
  echo "<section><h2>$caption</h2>"
  for picture in plans convergence flight; do
    [[ ! -f $gallery/$name/$picture.svg ]] || echo "<img src=\"$name/$picture.svg\" alt=\"$caption: $picture\">"
  done
  echo "<pre>$(<"$gallery/$name/summary.json")</pre></section>"
}

{
  echo '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>Ergofly gallery</title>'
  echo '<style>body{font-family:sans-serif;margin:2em;color:#22303c}section{display:flex;flex-wrap:wrap;gap:1em;align-items:start}'
  echo 'h2{width:100%;margin:1.5em 0 0}img{width:480px;max-width:100%}pre{font-size:12px}</style><h1>Stein variational ergodic search</h1>'
  experiment rbf "Convergence of 50 paths, RBF kernel" plan convergence
  experiment markov "Markov kernel" plan convergence --set planner.kernel=markov
  experiment independent "Independent descent" plan convergence --set planner.kernel=independent
  experiment collapse "Repulsion off" plan collapse
  experiment forest "A 100 m forest" plan forest
  experiment aircraft "An aircraft" plan aircraft
  experiment moving "Model-predictive control among moving obstacles" simulate moving-obstacles
  experiment volume "Plans for a drone" plan drone-volume
  experiment flown "Those plans flown in turn by the virtual drone" simulate drone-volume --set "mission.plan=$gallery/volume/plans.csv"
  echo "Mapping a terrain" >&2
  echo "<section><h2>Mapping a terrain</h2><pre>$(out/ergofly explore config/maps/terrain.npy --out "$gallery/explore")</pre>"
  echo '<img src="explore/explore.svg" style="width:1100px" alt="Truth, estimate, uncertainty and samples"></section></html>'
} >"$gallery/index.html"
echo "$gallery/index.html"
