namespace Kermack.Modeling;

/// <summary>Gives the normal score of each of a run's draws (<see cref="Draws"/>). It has no state, so a run can be made again.</summary>
/// <param name="change">The event's place among the model's.</param>
/// <param name="occurrence">How often that event has taken place before.</param>
/// <param name="position">The draw's place among the event's.</param>
internal delegate double DrawPath(int change, int occurrence, int position);
