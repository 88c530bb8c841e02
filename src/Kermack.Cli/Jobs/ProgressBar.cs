using System.Diagnostics;
using Kermack.Algebra;

namespace Kermack.Cli.Jobs;

/// <summary>Shows how far a long job is: on a screen as a bar that is wiped at the end, and in a log as a line a minute.</summary>
internal sealed class ProgressBar(Terminal terminal, long runs) : IDisposable
{
    private const int Width = 24;
    private const string Wipe = "\r\e[K";

    private readonly long _began = Stopwatch.GetTimestamp();
    private double _nextSeconds = terminal.ErrorIsScreen ? 0.5 : 60;
    private bool _isDrawn;

    public static string Line(long done, long runs, double seconds)
    {
        int filled = (int)(Width * done / runs);
        long left = done == 0 ? 0 : (long)Math.Ceiling(seconds * (runs - done) / done);
        string time = left < 90 ? $"{left} s" : left < 5400 ? $"{(left + 30) / 60} min" : $"{left / 3600} h {left / 60 % 60} min";
        return $"[{new string('#', filled)}{new string('.', Width - filled)}] {100 * done / runs}% of {NumberText.Count(runs)} runs"
            + (done == 0 ? "" : $", {time} left");
    }

    public void Show(long done)
    {
        double seconds = Stopwatch.GetElapsedTime(_began).TotalSeconds;
        if (seconds >= _nextSeconds)
        {
            _isDrawn = terminal.ErrorIsScreen;
            _nextSeconds += _isDrawn ? 0 : 60;
            terminal.Tell(_isDrawn ? Wipe + Line(done, runs, seconds) : Line(done, runs, seconds) + "\n");
        }
    }

    public void Dispose() => terminal.Tell(_isDrawn ? Wipe : "");
}
