# The one process of `kermack pipe` that answers every request.

state <- new.env()

how_to_get <- "With the .NET 10 SDK, install it from Kermack's source folder:
    dotnet pack src/Kermack.Cli
    dotnet tool install --global Kermack.Cli --source artifacts/package/release
If it is installed elsewhere, set the environment variable KERMACK to its path."

find_command <- function() {
  named <- Sys.getenv("KERMACK")

  # On Windows, R's own ~ is the folder of documents.
  windows <- .Platform$OS.type == "windows"
  folders <- c(
    strsplit(Sys.getenv("PATH"), .Platform$path.sep, fixed = TRUE)[[1]],
    file.path(Sys.getenv(if (windows) "USERPROFILE" else "HOME"), ".dotnet", "tools")
  )

  # Sys.which would pass the name through a shell.
  name <- if (nzchar(named)) named else "kermack"
  places <- if (basename(name) == name) file.path(folders, name) else name
  places <- c(places, if (windows) paste0(places, ".exe"))
  found <- places[file.access(places, 1) == 0 & !dir.exists(places)]
  if (length(found) > 0) {
    return(normalizePath(found[[1]]))
  }
  if (nzchar(named)) {
    raise_pipe_error("KERMACK is set to ", named, ", which is not a program. ", how_to_get)
  }
  raise_pipe_error("The command kermack is neither on the PATH nor in ~/.dotnet/tools. ", how_to_get)
}

stop_pipe <- function() {
  if (identical(state$owner, Sys.getpid())) {
    state$process$kill()
    unlink(state$complaints)
  } else {
    # After a fork the process is still the parent's, so it must not be collected.
    state$inherited <- c(state$inherited, state$process)
  }
  state$process <- state$owner <- NULL
}

# Only the command knows which options are paths, so it must work in the same folder as the caller.
started_in <- function(folder) {
  if (!identical(state$owner, Sys.getpid()) || !identical(state$folder, folder) || !state$process$is_alive()) {
    stop_pipe()
    command <- find_command()
    state$complaints <- tempfile("kermack")

    # processx gives the process a group of its own, which a Ctrl-C at the prompt does not reach, and ends it when R exits.
    state$process <- tryCatch(
      processx::process$new(command, "pipe", stdin = "|", stdout = "|", stderr = state$complaints, wd = folder, encoding = "UTF-8"),
      error = function(error) raise_pipe_error("Cannot start ", command, ": ", conditionMessage(error), "\n", how_to_get)
    )
    state$owner <- Sys.getpid()
    state$folder <- folder
  }
  state$process
}

raise_ended <- function(process) {
  process$wait(2000)
  said <- if (file.exists(state$complaints)) utils::tail(readLines(state$complaints, warn = FALSE), 20)
  raise_pipe_error("kermack ended with status ", process$get_exit_status(), " before it answered. ", paste(said, collapse = "\n"))
}

# A write takes only what fits, and copies the rest, so a large table goes in pieces.
send <- function(process, line) {
  bytes <- c(charToRaw(line), as.raw(10))
  sent <- 0
  while (sent < length(bytes)) {
    piece <- bytes[(sent + 1):min(sent + 65536, length(bytes))]
    left <- length(tryCatch(process$write_input(piece), error = function(error) raise_ended(process)))
    sent <- sent + length(piece) - left
    if (left > 0) Sys.sleep(0.001)
  }
}

receive <- function(process) {
  repeat {
    process$poll_io(200)
    line <- process$read_output_lines(1)
    if (length(line) > 0) break
    if (!process$is_incomplete_output()) raise_ended(process)
  }
  if (!startsWith(line, "{\"")) {
    raise_pipe_error("The command does not answer as kermack does. It said: ", substr(line, 1, 200))
  }

  # A double cannot hold every seed, so a long one stays a text.
  json <- gsub("(\"seed\":)([0-9]{16,})(?=[,}])", "\\1\"\\2\"", line, perl = TRUE)
  reply <- tryCatch(
    jsonlite::parse_json(json, simplifyVector = TRUE, simplifyDataFrame = FALSE, simplifyMatrix = FALSE),
    error = function(error) raise_ended(process)
  )

  # Products of whole counts would overflow as integers.
  structure(rapply(reply, as.numeric, "integer", how = "replace"), json = line)
}

# Gives the reply to a request, whose relative paths start from the folder.
ask_pipe <- function(request, folder = getwd()) {
  if (is.null(request[["progress"]])) request$progress <- interactive()
  line <- json_object(request)
  process <- started_in(folder)
  progress <- progress_line()
  answered <- FALSE

  # A reply that is left unread would be taken for that of the next request.
  on.exit({
    if (!answered) stop_pipe()
    progress$clear()
  })
  send(process, line)
  while (!is.null((reply <- receive(process))[["progress"]])) progress$show(reply[["progress"]])
  answered <- TRUE
  if (!is.null(reply[["errors"]])) raise_errors(reply[["errors"]])
  reply
}

.onUnload <- function(libpath) {
  stop_pipe()
}
