# SIRS for 365 days with deSolve's lsoda and the rates written in R.
# Arguments: TOLERANCE SECONDS. Prints the median microseconds a solve, then the final S, I and R.
args <- as.numeric(commandArgs(trailingOnly = TRUE))
if (length(args) != 2) stop("usage: Rscript sirs_desolve.R TOLERANCE SECONDS")
tolerance <- args[1]
seconds <- args[2]

# Indexed, since the customary with(as.list(...)) is much slower.
rates <- function(t, y, parms) {
    infected <- 0.001 * y[1] * y[2]
    recovered <- 0.5 * y[2]
    waned <- y[3] / 60
    list(c(waned - infected, infected - recovered, recovered - waned))
}
run <- function() deSolve::lsoda(c(999, 1, 0), c(0, 365), rates, NULL, rtol = tolerance, atol = tolerance, maxsteps = 100000)
now <- function() as.numeric(Sys.time())

final <- run()[2, -1]

# The warm-up lasts a twentieth of the time, and the solves that fit in it make a batch.
batch <- 0
start <- now()
while (batch == 0 || now() - start < seconds / 20) {
    run()
    batch <- batch + 1
}
times <- c()
start <- now()
while (length(times) == 0 || now() - start < seconds) {
    before <- now()
    for (i in seq_len(batch)) run()
    times <- c(times, (now() - before) / batch)
}
cat(sprintf("%.3f %.17g %.17g %.17g\n", 1e6 * median(times), final[1], final[2], final[3]))
