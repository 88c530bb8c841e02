using Kermack.Diagnostics;

namespace Kermack.Questions;

/// <summary>Makes one fit for each label in a column of the data, to that label's rows alone.</summary>
/// <param name="Fit">The fit to repeat.</param>
/// <param name="Each">The column's heading.</param>
public sealed record FitEachRequest(FitRequest Fit, string Each) : Request
{
    /// <summary>A fit that fails is named in the answer, and the others go on. If all fail, the first one's error is thrown.</summary>
    /// <param name="work">The means to stop, follow and schedule it, and to open its files.</param>
    /// <exception cref="InputException">The request is wrong.</exception>
    /// <exception cref="ComputationException">No fit could be made.</exception>
    public override FitEachAnswer Ask(Work? work = null) => Doing(work, work =>
        {
            List<(string[] Labels, DataRequest Rows)> parts = (Fit.Data ?? new DataRequest()).Split([Each], work);
            List<LabelledFit> fits = [];
            foreach ((string[] labels, DataRequest rows) in parts)
            {
                void Tell(string stage) =>
                    work.Progress?.Invoke(new Progress($"{Printable.Text(labels[0])}: {stage}", fits.Count, parts.Count));
                Tell("Reading the rows");
                try
                {
                    fits.Add(new(labels[0], (Fit with { Data = rows }).Ask(work with { Progress = inner => Tell(inner.Stage) }), null));
                }
                catch (KermackException failure)
                {
                    fits.Add(new(labels[0], null, failure));
                }
            }

            work.Progress?.Invoke(new Progress("The fits are done", parts.Count, parts.Count));
            return fits.Find(each => each.Answer is not null) is { Answer: { } first }
                ? new FitEachAnswer(Each, fits) { Title = first.Title }
                : throw NoneFitted(fits);
        });

    // A fault of the model or of the request is the same for every label, and needs none.
    private KermackException NoneFitted(List<LabelledFit> fits)
    {
        KermackException first = fits[0].Failure!;
        Diagnostic[] named =
        [
            .. first.Diagnostics.Select(found =>
                found with
                {
                    Message = $"No {Each} could be fitted. For {fits[0].Label}: {found.MarkedMessage}",
                }
            ),
        ];
        return fits.TrueForAll(each => each.Failure!.Diagnostics.SequenceEqual(first.Diagnostics)) ? first
            : first is InputException ? new InputException(named)
            : new ComputationException(named[0].Code, named[0].MarkedMessage, named[0].MarkedMend);
    }
}
