using Kermack.Algebra;

namespace Kermack.Formats.Writing;

/// <summary>An R script for deSolve's <c>ode</c>. R looks functions up apart from values, so a model may have its own <c>c</c> or <c>gamma</c>.</summary>
internal sealed class DeSolveWriter(Model source)
    : ScriptWriter(source, "A deSolve script", Reserved, new CodePrinter(Form, "pi") { Signs = (" && ", " || ", "^") })
{
    private const string Reserved =
        "if else repeat while function for next break in TRUE FALSE NULL Inf NaN NA NA_integer_ NA_real_ NA_character_ NA_complex_";

    private const string Advance = """
        advance <- function(moments, state) {
          result <- ode(state, moments, function(t, state, parms) list(rates(t, state)), NULL,
                        rtol = 1e-12, atol = smallest, hmax = longest_step, maxsteps = 1e6, tcrit = tail(moments, 1))
          if (attr(result, "istate")[1] < 0) stop("The solver failed.")
          result[, -1, drop = FALSE]
        }


        """;

    private const string Plain = """
        solve <- function() {
          states <- advance(times, initial)
          do.call(rbind, lapply(seq_along(times), function(row) c(times[row], outputs(times[row], states[row, ]))))
        }
        """;

    private const string WithEvents = """
        solve <- function() {
          step <- function(begin, end, state) {
            if (end - begin < 1e-12 * max(abs(end), longest_step)) state + (end - begin) * rates(begin, state)
            else advance(c(begin, end), state)[2, ]
          }
          t <- times[1]
          state <- initial
          held <- true_before_start
          rows <- list()
          for (goal in times) {
            for (stop in seq(t, goal, length.out = checks_per_row + 1)[-1]) {
              repeat {
                # Carry out the events whose conditions have turned true, looking again after each.
                due <- c()
                repeat {
                  now <- conditions(t, state)
                  due <- sort(c(due, which(now & !held)))
                  held <- now
                  if (length(due) == 0) break
                  state <- carry_out[[due[1]]](t, state)
                  due <- due[-1]
                }
                if (t >= stop) break
                # Go on to the stop, or by bisection to the first change of a condition.
                end <- stop
                ahead <- step(t, end, state)
                while (any(conditions(end, ahead) != held) && t < (t + end) / 2 && (t + end) / 2 < end) {
                  middle <- (t + end) / 2
                  trial <- step(t, middle, state)
                  if (all(conditions(middle, trial) == held)) {
                    t <- middle
                    state <- trial
                  } else {
                    end <- middle
                    ahead <- trial
                  }
                }
                t <- end
                state <- ahead
              }
            }
            rows[[length(rows) + 1]] <- c(t, outputs(t, state))
          }
          do.call(rbind, rows)
        }
        """;

    private const string Main = """


        write.csv(setNames(as.data.frame(solve()), c("t", columns)), stdout(), row.names = FALSE)
        """;

    protected override string Preamble =>
        """
            # Solves a model with deSolve, and prints the result as CSV.
            library(deSolve)
            """;

    protected override string Solver(bool hasEvents) => Advance + (hasEvents ? WithEvents : Plain) + Main;

    protected override string Assignment(string name, string value) => $"{name} <- {value}";

    protected override string Vector(IEnumerable<string> items) => Bracketed("c(", items, ")", "  ");

    protected override string Functions(IEnumerable<string> names) => Bracketed("list(", names, ")", "  ");

    protected override string Truth(bool value) => value ? "TRUE" : "FALSE";

    protected override string Times(string start, string end, long count) =>
        $"as.numeric(sprintf(\"%.14g\", seq({start}, {end}, length.out = {count})))";

    protected override IEnumerable<string> Function(string name, string[] state, IEnumerable<string> body, string result) =>
        state
            .Select((each, at) => $"{each} <- state[[{at + 1}]]")
            .Concat(body)
            .Concat(result.Split('\n'))
            .Select(line => "  " + line)
            .Prepend($"{name} <- function(t, state) {{")
            .Append("}");

    private static string? Form(Expr node) =>
        node.Op switch
        {
            Op.If => "(if ({0}) {1} else {2})",
            Op.Not => "(!({0}))",
            Op.Mod => "(({0}) %% ({1}))",
            Op.Log => "log({0})",
            Op.Ceiling => "ceiling({0})",
            _ => null,
        };
}
