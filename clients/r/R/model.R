# A model, and where it comes from.

model <- function(source) {
  if (!is.character(source) || length(source) == 0 || anyNA(source)) {
    refuse("A model needs its text, the path of its file or the name of an example.")
  }
  text <- paste(source, collapse = "\n")
  made <- function(...) structure(list(...), class = c("kermack_model", "kermack_questions"))

  # R warns that a long text is no path.
  if (grepl("[\n=@<]|->", text) && !suppressWarnings(file.exists(text))) {
    x <- made(keys = list(model = text, folder = getwd()))

    # A mistake is then raised at the line that holds the text, as one in a file is.
    shown(x, "text")
    return(x)
  }
  path <- path.expand(text)
  found <- ask_pipe(list(ask = "source", file = path))
  made(
    keys = list(model = found[["text"]], model_name = path, folder = normalizePath(dirname(path))),
    example = if (!is.null(found[["data"]])) found["data"]
  )
}

shown <- function(x, format) {
  ask_pipe(c(list(ask = "show", format = format), x[["keys"]]))[["text"]]
}

print.kermack_model <- function(x, ...) {
  cat(shown(x, "text"))
  invisible(x)
}
