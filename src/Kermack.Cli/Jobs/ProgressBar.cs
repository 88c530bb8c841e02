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

    public static string Line(long done, long runs, double seconds, string unit = "runs") =>
        $"{Bar(done, runs)} of {Words.Count(runs)} {unit}" + (done == 0 ? "" : $", {Duration(SecondsLeft(done, runs, seconds))} left");

    /// <summary>For work in stages, whose jobs are too uneven to foresee its end. The bar is wiped after each, since results may follow.</summary>
    public void ShowStage(Progress progress) => ShowStageAt(progress, Stopwatch.GetElapsedTime(_began).TotalSeconds);

    public void ShowStageAt(Progress progress, double seconds)
    {
        if (progress.Done >= progress.Total)
        {
            Dispose();
            return;
        }

        // A log hears once, soon, that the work has not hung.
        _nextSeconds = _hasGivenNotice ? _nextSeconds : Math.Min(_nextSeconds, SecondsBeforeNotice);
        _hasGivenNotice |= seconds >= _nextSeconds;
        Draw(seconds, $"{Bar(progress.Done, progress.Total)} {Words.Safe(progress.Stage)}, {Duration((long)seconds)} so far");
    }

    public void Show(Progress progress) => ShowAt(progress.Done, progress.Total, Stopwatch.GetElapsedTime(_began).TotalSeconds);

    public void ShowAt(long done, long runs, double seconds)
    {
        if (!_hasGivenNotice && seconds >= SecondsBeforeNotice && SecondsLeft(done, runs, seconds) is var left && left >= LongWait)
        {
            _hasGivenNotice = true;
            terminal.Tell($"{(_isDrawn ? Wipe : "")}{Words.Count(runs)} {Unit} will take about {Duration(left)} more.{Advice}\n");
        }

        Draw(seconds, Line(done, runs, seconds, Unit));
    }

    public void Dispose()
    {
        terminal.Tell(_isDrawn ? Wipe : "");
        _isDrawn = false;
    }

    private static string Bar(long done, long total) =>
        $"[{new string('#', (int)(Width * done / Math.Max(total, 1))).PadRight(Width, '.')}] {100 * done / Math.Max(total, 1)}%";

    private void Draw(double seconds, string line)
    {
        if (seconds >= _nextSeconds)
        {
            _isDrawn = terminal.ErrorIsScreen;
            _nextSeconds += _isDrawn ? 0 : 60;
            terminal.Tell(_isDrawn ? Wipe + line : line + "\n");
        }
    }

    private static long SecondsLeft(long done, long runs, double seconds) =>
        done == 0 ? 0 : (long)Math.Ceiling(seconds * (runs - done) / done);

    private static string Duration(long seconds) =>
        seconds < 90 ? $"{seconds} s"
        : seconds < 5400 ? $"{(seconds + 30) / 60} min"
        : $"{seconds / 3600} h {seconds / 60 % 60} min";
}
