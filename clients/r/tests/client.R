library(kermack)

outcomes <- logical()

# Each test has a working folder of its own, and a warning that it does not expect fails it.
test <- function(name, body) {
  folder <- tempfile()
  dir.create(folder)
  before <- setwd(folder)
  on.exit(setwd(before))
  trouble <- tryCatch({
    eval(substitute(body), new.env(parent = globalenv()))
    NULL
  }, error = conditionMessage, warning = conditionMessage)
  if (!is.null(trouble)) cat("FAILED: ", name, ": ", trouble, "\n", sep = "")
  outcomes[[name]] <<- is.null(trouble)
}

near <- function(actual, expected, within = 1e-6) length(actual) == length(expected) && all(abs(actual / expected - 1) < within)
failure <- function(call) tryCatch(list(message = "nothing", value = call), error = identity)
says <- function(call, part) grepl(part, failure(call)$message, fixed = TRUE)
process <- function() asNamespace("kermack")$state$process
rscript <- file.path(R.home("bin"), "Rscript")

decay <- model("x' = -k*x, x(0) = 1, k = 1, until 2")
sir <- model(c("S' = -bSI", "I' = bSI - kI", "R' = kI", "b = 0.001, k = 0.5", "S(0) = 999, I(0) = 1, R(0) = 0"))
fitted <- model("start 2024-03-01\nx' = -k*x, x(0) = 100, k = 1\nfit k in 0.01..5\nobserve seen ~ normal(x)")
days <- as.Date("2024-03-01") + 1:8
seen <- 100 * exp(-0.3 * 1:8) + c(1e-3, -1e-3)

test("each label has its fit and stays text", {
  seen <- data.frame(t = c(1, 1, 2, 2), place = c("10", "11"), y = c(2, 10, 4, 14))
  fits <- model("x' = 0, x(0) = 1\nfit m\nobserve y ~ poisson(m)")$fit(seen, each = "place")
  stopifnot(near(fits$each[["10"]]$parameters$m$estimate, 3, 1e-4), identical(as.data.frame(fits)$place, c("10", "10", "11", "11")))
})

test("a run gives its frame, its JSON and its text", {
  run <- decay$run(every = 0.5, set = c(k = 2), measure = "final(x)")
  frame <- as.data.frame(run)
  stopifnot(identical(names(frame), c("t", "x")), near(frame$x, exp(-(0:4))), identical(frame$x, run$series$x))
  stopifnot(near(run[["measures"]][["final(x)"]], exp(-4)), any(grepl("0.0183156", capture.output(run))))
  stopifnot(near(sir$analyze()$r0$value, 2))
})

test("unnamed arguments fill the question's own keys", {
  stopifnot(near(sir$find("b", "R0() = 1", in_ = c(0, 1))$value, 0.0005))
  stopifnot(says(sir$find("b", name = "k"), "twice"), says(sir$analyze(1), "takes 0 unnamed"), says(sir$run(format = "csv"), "to_format"))
})

test("questions come from the command", {
  stopifnot(identical(utils::.DollarNames(sir, "^fi"), c("fit", "find")), "petab" %in% utils::.DollarNames(kermack, ""))
  stopifnot(says(sir$ru, "run, "), says(sir$run(untill = 1), "Did you mean until?"))
})

test("a frame with dates and a gap is fitted and forecast", {
  fit <- fitted$fit(data.frame(when = days, seen = replace(seen, 3, NA)), forecast = 2, until = days[[8]])
  stopifnot(near(fit$parameters$k$estimate, 0.3, 1e-3), fit$observations == 7, identical(unique(as.data.frame(fit)$date), days[[8]] + 1:2))
})

test("a posterior gives its draws", {
  fit <- suppressWarnings(fitted$fit(data.frame(seen, row.names = format(days)), bayes = TRUE, samples = 400, seed = 1))
  stopifnot(near(median(as.data.frame(fit, table = "draws")$k), 0.3, 1e-3))
})

test("a large frame comes back with every bit and its names", {
  frame <- data.frame(time = as.numeric(1:20000), "S[a, b]" = pi / 1:20000, b = c(NA, 1e-300 / 3), check.names = FALSE)
  names(frame)[[3]] <- "-\u03b2"
  stopifnot(identical(as.data.frame(kermack$data(frame)), frame))
})

test("a factor's NA level is a missing label", {
  seen <- data.frame(t = 1:4, r = addNA(factor(c("NA", NA))), y = 1:4)
  stopifnot(identical(as.data.frame(suppressWarnings(kermack$data(seen, filter = c(r = "NA"))))$y, c(1, 3)))
})

test("the names of ranked models stay text", {
  texts <- paste0("x' = 0, x(0) = 1\nfit m\nobserve y ~ poisson(", c("m", "m*t"), ")")
  ranked <- model(texts[[1]])$rank(data.frame(t = 1:2, y = c(3, 5)), rivals = texts[[2]], names = c("7", "1.10"))
  stopifnot(setequal(as.data.frame(ranked)$model, c("7", "1.10")))
})

test("text cells lose their guard", {
  study <- suppressWarnings(decay$sensitivity(list(k = "1..2"), measure = factor("-final(x)"), runs = 16L, seed = 1))
  stopifnot(identical(as.data.frame(study)$measure, "-final(x)"))
})

test("values keep their precision, and those that are not finite are refused", {
  stopifnot(identical(decay$show(set = list(k = c(other = 1 / 3)))$parameters$k, 1 / 3))
  stopifnot(near(as.data.frame(decay$sweep(list(k = 1:2), measure = "final(x)"))[["final(x)"]], exp(-c(2, 4))))
  stopifnot(says(decay$run(set = c(k = NaN)), "set$k is given NaN"), says(decay$run(until = Inf), "until is given Inf"))
  stopifnot(says(decay$run(set = c(k = 1, 2)), "only some"), says(decay$run(until = sum), "cannot be a function"))
})

test("a result has the same runs after a restart", {
  for (seed in list(NULL, "18446744073709551615")) {
    runs <- sir$run(stochastic = TRUE, runs = 50, measure = "final(R)", seed = seed)
    process()$kill()
    stopifnot(near(mean(as.data.frame(runs)[["final(R)"]]), runs$measures[["final(R)"]]$mean, 1e-12))
  }
  stopifnot(identical(runs$seed, seed))
})

test("an example fits its own data", {
  stopifnot(model("boarding-school")$fit()$observations == 14)
})

test("paths follow the working folder, and a model's tables stay beside it", {
  dir.create("inner")
  writeLines(c("t,rate", "0,3", "1,3"), "inner/rate.csv")
  writeLines("x' = series(\"rate.csv\", \"rate\"), x(0) = 0, until 1", "inner/m.epi")
  m <- model("inner/m.epi")
  setwd("inner")
  table <- kermack$data("rate.csv")
  setwd("..")
  stopifnot(near(m$run(measure = "final(x)")$measures[[1]], 3))
  process()$kill()
  stopifnot(identical(as.data.frame(table)$rate, c(3, 3)))
})

test("an error has its code and its place", {
  error <- failure(model("x(0) = 1\nx' = -gama*x"))
  stopifnot(inherits(error, "kermack_error"), error$code == "K102", error$line == 2, error$column == 7)
  stopifnot(startsWith(conditionMessage(error), "model:2:7: K102: gama"))
})

test("a warning is raised once", {
  codes <- character()
  withCallingHandlers(
    capture.output(print(model("S -> I @ 3*S, S(0) = 1, I(0) = 0")$run(method = "euler", step = 1, until = 1))),
    kermack_warning = function(found) {
      codes <<- c(codes, found$code)
      invokeRestart("muffleWarning")
    }
  )
  stopifnot(length(codes) > 0, !anyDuplicated(codes))
})

test("files take their format from their ending", {
  run <- decay$run(measure = "final(x)")
  stopifnot(identical(readBin(save_result(run, "a.png"), "raw", 4)[2:4], charToRaw("PNG")))
  stopifnot(near(jsonlite::read_json(save_result(run, "a.json"))$measures[[1]], exp(-2)))
  stopifnot(says(save_result(run, "a.gif"), "no format 'gif'"), !file.exists("a.gif"))
})

test("notebooks show equations and plots, or else text", {
  stopifnot(grepl("\\frac{dx}{dt}", repr::repr_latex(decay), fixed = TRUE), is.raw(repr::repr_png(decay$run())))
  stopifnot(is.null(repr::repr_png(decay$report())))
  page <- knitr::knit(text = c("```{r, error = FALSE}", "decay", "decay$run()", "decay$report()", "```"), quiet = TRUE, envir = globalenv())
  stopifnot(grepl("(?s)\n.begin.align.*!\\[.*## A result", page, perl = TRUE), length(list.files("figure")) == 1)
})

test("a missing or dying command gives a clear error", {
  command <- Sys.getenv("KERMACK")
  process()$kill()
  Sys.setenv(KERMACK = "./stub")
  absent <- failure(decay$run())
  writeLines(c("#!/bin/sh", "read -r line", "echo out of memory >&2", "exit 3"), "stub")
  Sys.chmod("stub")
  dead <- failure(decay$run())
  Sys.setenv(KERMACK = command)
  stopifnot(grepl("dotnet tool install", absent$message), grepl("status 3.*out of memory", dead$message))
  stopifnot(inherits(dead, "kermack_pipe_error"), near(sir$analyze()$r0$value, 2))
})

test("a fork has a process of its own", {
  decay$run()
  before <- process()$get_pid()
  finals <- parallel::mclapply(1:2, function(k) decay$run(set = c(k = k), measure = "final(x)")$measures[[1]], mc.cores = 2)
  stopifnot(near(unlist(finals), exp(-c(2, 4))), near(sir$analyze()$r0$value, 2), process()$get_pid() == before)
})

test("an interrupt ends the work, the next call answers, and nothing outlives R", {
  writeLines(con = "child.R", r"{
    m <- kermack::model("sirs")
    pid <- function() asNamespace("kermack")$state$process$get_pid()
    first <- pid()
    stopped <- tryCatch(m$chance(runs = 1e9, threads = 1, progress = TRUE), interrupt = function(condition) NULL)
    cat(tools::pskill(first, 0), round(m$analyze()$r0$value, 6), pid())
  }")

  # R CMD check names a file of its own for R to start with, which is not in this folder.
  child <- processx::process$new(rscript, "child.R", env = c("current", R_TESTS = ""), stdout = "|", stderr = "|")

  # The first line of progress shows that the work has begun.
  processx::poll(list(child$get_error_connection()), 60000)
  child$interrupt()
  child$wait(30000)
  child$kill(close_connections = FALSE)
  said <- strsplit(child$read_all_output(), " ")[[1]]
  stopifnot(grepl("%", child$read_all_error()), identical(said[1:2], c("FALSE", "2")), !tools::pskill(as.integer(said[[3]]), 0))
})

test("no row is taken for a comment, and durations are refused", {
  stopifnot(identical(kermack$data(data.frame(note = c("a", "#ward", "c"), t = 1:3, y = 4:6), columns = "y")$columns$y, c(4, 5, 6)))
  stopifnot(says(kermack$data(data.frame(t = as.difftime(1:2, units = "weeks"), y = 1:2)), "holds durations"))
})

test("text changes no number, and a missing label is not Namibia", {
  frame <- data.frame(t = 1, y = c(8.187, 6.703), wards = c("1,2", "2,3"), r = c("NA", NA))
  columns <- kermack$data(frame, group = "r", columns = "y")$columns
  stopifnot(identical(columns[["y[NA]"]], 8.187), identical(columns[["y[(blank)]"]], 6.703))
})

test("what is no frame is told to be one, in an error of the package", {
  for (data in list(list(t = 1:2, seen = 3:4), cbind(t = 1:2, seen = 3:4))) {
    stopifnot(says(fitted$fit(data), "data.frame("), inherits(failure(fitted$fit(data)), "kermack_error"))
  }
})

test("the names of groups are not dropped", {
  ages <- model("index i in young, old\nx[i] -> @ k[i]*x[i]; k[i] = 0.2, x[i](0) = 100")
  stopifnot(says(ages$run(set = list("k[i]" = c(old = 1, young = 0))), "has names of its own"))
})

test("a decimal comma does not apply to a frame", {
  stopifnot(says(kermack$data(data.frame(t = 1:2, y = c(1.234, 2.345)), decimal = "comma"), "is for files"))
})

test("a matrix is set by rows, and its labels are not dropped", {
  mixing <- model("index i, j in a, b\nC[i, j] = 0, x[i]' = sum(j, C[i, j]), x[i](0) = 0, until 1")
  set_to <- function(value) mixing$run(set = list("C[i, j]" = value), measure = "final(x[b])")$measures[[1]]
  stopifnot(near(set_to(rbind(c(1, 2), c(30, 40))), 70), says(set_to(rbind(b = 1:2, a = 3:4)), "has names of its own"))
  stopifnot(says(set_to(data.frame(a = 1:2, b = 3:4)), "set takes no table"))
  stopifnot(says(sir$phase(from = cbind(I = 10, S = 900)), "has names of its own"))
})

test("the curves of a sweep are a frame", {
  sweep <- decay$sweep(list(k = 1:2), every = 1)
  curves <- as.data.frame(sweep, table = "series")
  stopifnot(identical(curves$t, c(0, 1, 2)), near(curves$x_min, exp(-2 * 0:2)), near(curves$x_max, exp(-(0:2))))
  stopifnot(says(as.data.frame(sweep, table = "runs"), "no table 'runs'"))
})

test("a name matches only in full, at any depth", {
  run <- model("Sv' = 1, Sv(0) = 5, until 1")$run(every = 1)
  stopifnot(is.null(run$ser), is.null(run$series$S), near(data.frame(run$series)$Sv, 5:6), is.null(sir$analyze()$v[[1]]$val))
})

test("what R does not print of a value is not misread", {
  stopifnot(identical(kermack$data(data.frame(date = days[[1]] + c(0, 0.5), y = 1:2))$times[[2]], "2024-03-02T12:00:00"))
  stopifnot(says(decay$run(set = list(k = structure(2^-1074, class = "integer64"))), "library(bit64)"))
})

test("hours across a change to summer time stay an hour apart", {
  hours <- .POSIXct(as.numeric(as.POSIXct("2021-03-28", tz = "UTC")) + 3600 * 0:2, "CET-1CEST,M3.5.0,M10.5.0/3")
  stopifnot(identical(kermack$data(data.frame(date = hours, y = 1:3))$times, sprintf("2021-03-28T%02d:00:00", 1:3)))
})

test("a rewritten file changes no earlier result", {
  writeLines(c("t,y", "0,3", "1,3"), "a.csv")
  table <- kermack$data("a.csv")
  writeLines(c("t,y", "0,5", "1,5"), "a.csv")
  process()$kill()
  stopifnot(says(as.data.frame(table), "a.csv has changed"), !"files_read" %in% names(table))
  stopifnot(identical(names(jsonlite::parse_json(to_format(table, "json"))), names(table)))
})

cat(sum(outcomes), " passed, ", sum(!outcomes), " failed\n", sep = "")
stopifnot(all(outcomes))
