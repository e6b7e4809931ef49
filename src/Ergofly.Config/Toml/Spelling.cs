namespace Ergofly.Config;

internal static class Spelling
{
    /// <summary>The known word that was probably meant, if any is close.</summary>
    public static string? Suggest(string typed, IEnumerable<string> known)
    {
        typed = typed.ToLowerInvariant();
        return known
            .Select(word => (Word: word, Edits: Edits(typed, word)))
            .Where(match => match.Edits <= Math.Max(1, match.Word.Length / 3)
                || (typed.Length >= 3 && match.Word.Length >= 3
                    && (match.Word.Contains(typed, StringComparison.Ordinal) || typed.Contains(match.Word, StringComparison.Ordinal))))
            .OrderBy(match => match.Edits)
            .Select(match => match.Word)
            .FirstOrDefault();
    }

    /// <summary>Insertions, deletions, substitutions and swaps of neighbours.</summary>
    private static int Edits(string a, string b)
    {
        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0 ? i + j
                    : Math.Min(Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[a.Length, b.Length];
    }
}
