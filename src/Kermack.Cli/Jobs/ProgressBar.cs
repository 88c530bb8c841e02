using System.Diagnostics;
using Kermack.Questions;
using Kermack.Reports.FrontEnds;

namespace Kermack.Cli.Jobs;

/// <summary>Shows how far a long job is: on a screen as a bar that is wiped at the end, and in a log as a line a minute.</summary>
internal sealed class ProgressBar(Terminal terminal) : IDisposable
{
    private const int Width = 24;
    private const double SecondsBeforeNotice = 10;
    private const double LongWait = 300;
    private const string Wipe = "\r\e[K";

    private readonly long _began = Stopwatch.GetTimestamp();
    private double _nextSeconds = terminal.ErrorIsScreen ? 0.5 : 60;
    private bool _isDrawn;
    private bool _hasGivenNotice;

    /// <summary>How to make the job shorter, if its size was not the user's choice.</summary>
    public string Advice { get; init; } = "";

    /// <summary>What is counted.</summary>
    public string Unit { get; init; } = "runs";

    public static string Line(long done, long runs, double seconds, string unit = "runs")
    {
        int filled = (int)(Width * done / runs);
        return $"[{new string('#', filled)}{new string('.', Width - filled)}] {100 * done / runs}% of {Words.Count(runs)} {unit}"
            + (done == 0 ? "" : $", {Duration(SecondsLeft(done, runs, seconds))} left");
    }

    public void Show(Progress progress) => ShowAt(progress.Done, progress.Total, Stopwatch.GetElapsedTime(_began).TotalSeconds);

    public void ShowAt(long done, long runs, double seconds)
    {
        if (!_hasGivenNotice && seconds >= SecondsBeforeNotice && SecondsLeft(done, runs, seconds) is var left && left >= LongWait)
        {
            _hasGivenNotice = true;
            terminal.Tell($"{(_isDrawn ? Wipe : "")}{Words.Count(runs)} {Unit} will take about {Duration(left)} more.{Advice}\n");
        }

        if (seconds >= _nextSeconds)
        {
            _isDrawn = terminal.ErrorIsScreen;
            _nextSeconds += _isDrawn ? 0 : 60;
            terminal.Tell(_isDrawn ? Wipe + Line(done, runs, seconds, Unit) : Line(done, runs, seconds, Unit) + "\n");
        }
    }

    public void Dispose() => terminal.Tell(_isDrawn ? Wipe : "");

    private static long SecondsLeft(long done, long runs, double seconds) =>
        done == 0 ? 0 : (long)Math.Ceiling(seconds * (runs - done) / done);

    private static string Duration(long seconds) =>
        seconds < 90 ? $"{seconds} s"
        : seconds < 5400 ? $"{(seconds + 30) / 60} min"
        : $"{seconds / 3600} h {seconds / 60 % 60} min";
}
