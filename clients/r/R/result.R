# An answer, and its other formats.

ask_for <- function(origin, keys) {
  request <- origin$request
  request[names(keys)] <- keys
  reply <- ask_pipe(request, if (dir.exists(origin$folder)) origin$folder else getwd())
  for (found in reply[["warnings"]]) {
    if (!worded(found) %in% origin$warned) {
      origin$warned <- c(origin$warned, worded(found))
      warning(diagnosed(list(found), "warning"))
    }
  }
  reply
}

new_result <- function(request) {
  origin <- new.env(parent = emptyenv())

  # The name of a temporary file is unique, and leaves R's random numbers alone.
  origin$request <- c(request, list(id = basename(tempfile(""))))
  origin$folder <- getwd()
  reply <- ask_for(origin, list())

  # With the seed, a process that no longer has the answer draws the same runs. A report has it under its fit.
  seed <- c(reply[["seed"]], reply[["fit"]][["seed"]])
  if (length(seed) > 0) origin$request[["seed"]] <- seed[[1]]

  # With the checksums, it refuses files that have changed since. They are the last key, and no part of the answer.
  origin$request[["files_read"]] <- reply[["files_read"]]
  reply[["files_read"]] <- NULL
  origin$json <- sub(",\"files_read\":[{]\".*\"[}][}]$", "}", attr(reply, "json"))
  structure(exact(reply), json = NULL, origin = origin, class = c("kermack_result", "kermack_record"))
}

# In a plain list, series$S would give the compartment Sv if there were no S.
exact <- function(value) {
  if (!is.list(value)) return(value)
  value[] <- lapply(value, exact)
  if (is.null(names(value))) value else structure(value, class = c("kermack_record", "list"))
}

`$.kermack_record` <- function(x, name) {
  .subset2(x, name)
}

print.kermack_record <- function(x, ...) {
  print(unclass(x), ...)
  invisible(x)
}

to_format <- function(x, format, log = FALSE) {
  if (!inherits(x, "kermack_result")) refuse("x needs to be the result of a question, such as m$run().")
  origin <- attr(x, "origin")
  if (identical(format, "json")) {
    return(origin$json)
  }
  key <- paste(format, log)
  if (is.null(origin$formats[[key]])) {
    reply <- ask_for(origin, c(list(format = format), if (log) list(log = TRUE)))
    made <- if (is.null(reply[["base64"]])) reply[["text"]] else jsonlite::base64_dec(reply[["base64"]])
    origin$formats <- c(origin$formats, structure(list(made), names = key))
  }
  origin$formats[[key]]
}

save_result <- function(x, path, format = NULL, log = FALSE) {
  ending <- tolower(sub(".*\\.", "", basename(path)))
  content <- to_format(x, if (is.null(format)) switch(ending, txt = "text", tex = "latex", ending) else format, log)
  writeBin(if (is.raw(content)) content else charToRaw(content), path)
  invisible(path)
}

as.data.frame.kermack_result <- function(x, row.names = NULL, optional = FALSE, ..., table = "csv") {
  # data.frame() passes stringsAsFactors to every method.
  if (!identical(list(...), list(stringsAsFactors = FALSE))) chkDots(...)
  frame <- if (table %in% c("csv", "draws")) {
    from_csv(to_format(x, table), labelled = any(c("each_column", "ranked_by") %in% names(x)))
  } else if (inherits(x[[table]], "kermack_record")) {
    from_json(x[[table]], table)
  } else {
    refuse("There is no table '", table, "'. Leave it out, or give \"draws\" or a key of the result, such as \"series\".")
  }
  row.names(frame) <- row.names
  frame
}

print.kermack_result <- function(x, ...) {
  text <- to_format(x, "text")
  cat(if (nzchar(text)) text else paste0("A result to save as a file. Its keys are: ", toString(names(x)), ".\n"))
  invisible(x)
}

plot.kermack_result <- function(x, ..., log = FALSE) {
  chkDots(...)
  picture <- png::readPNG(to_format(x, "png", log = identical(log, "y") || log))
  grid::grid.newpage()
  grid::grid.raster(picture)
  invisible(x)
}
