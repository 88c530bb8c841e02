using Kermack.Diagnostics;

namespace Kermack.Tests.Support;

/// <summary>Every damaged input must get a result or a coded error. KERMACK_FUZZ sets the number of rounds, for a long run.</summary>
internal static class Fuzz
{
    // A sound model may simply be hard to solve, and is then stopped as a user would stop it.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    // Far beyond any round, so that a hang is reported with its input.
    private static readonly TimeSpan Never = TimeSpan.FromMinutes(1);

    /// <param name="rounds">How many in an ordinary run of the tests.</param>
    /// <param name="damage">Makes a round's input, from numbers that depend on the round alone.</param>
    /// <param name="use">Reads it. The token is for solving only.</param>
    public static void Run<T>(int rounds, Func<Random, T> damage, Action<T, CancellationToken> use)
    {
        rounds = int.TryParse(Environment.GetEnvironmentVariable("KERMACK_FUZZ"), out int wanted) ? wanted : rounds;
        (int round, int accepted, T? input) = (0, 0, default);
        Dictionary<string, string> faults = [];
        var worker = new Thread(() =>
        {
            for (; round < rounds; round++)
            {
                using var patience = new CancellationTokenSource(Patience);
                Exception? failure = Record.Exception(() => use(input = damage(new Random(round)), patience.Token));
                accepted += failure is null ? 1 : 0;
                if (failure is not (null or KermackException or OperationCanceledException))
                {
                    faults.TryAdd(string.Concat(failure.StackTrace!.Split('\n').Take(3)), $"Round {round}: {failure}\n{input}\n");
                }
            }
        })
        {
            IsBackground = true,
        };
        worker.Start();
        for (int seen = 0; !worker.Join(Never); seen = round)
        {
            if (round == seen)
            {
                Check.None([.. faults.Values, $"Round {round} does not end:\n{input}"]);
            }
        }

        Check.None(faults.Values);
        Assert.InRange(accepted, rounds / 100, rounds - (rounds / 100));
    }

    public static T OneOf<T>(this Random random, IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];
}
