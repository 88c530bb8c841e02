# A function for each question that the command lists, so that a new question or option needs no code here.

reserved <- c("ask", "model", "model_name", "folder", "id", "format")

# The questions that take no model. As functions of their own they would be fixed at installation, and data would hide R's.
kermack <- structure(list(), class = "kermack_questions")

questions_of <- function(x) {
  if (is.null(state$questions)) state$questions <- ask_pipe(list(ask = "questions"))[["questions"]]
  Filter(function(keys) ("model" %in% keys) == inherits(x, "kermack_model"), state$questions)
}

named_options <- function(given, name, keys) {
  own <- keys[cumsum(keys == "model") == 0]
  words <- if (is.null(names(given))) character(length(given)) else sub("_$", "", names(given))
  unnamed <- which(words == "")
  if (length(unnamed) > length(own)) {
    refuse(name, "() takes ", length(own), " unnamed arguments (", toString(own), "), but is given ", length(unnamed), ".")
  }
  words[unnamed] <- own[seq_along(unnamed)]

  if (any(vapply(given, is.data.frame, NA)) && any(unlist(given[words == "decimal"]) != "point")) {
    refuse("decimal is for files, and would misread a frame's numbers. Turn any texts into numbers first.")
  }

  # A question about a table takes its text beside the other options.
  tables <- "text" %in% keys & vapply(given, is.data.frame, NA)
  words[tables] <- "text"
  given[tables] <- lapply(given[tables], to_csv)
  if (any(words %in% reserved)) {
    refuse(name, "() takes no '", intersect(words, reserved)[[1]], "'. The package sets it, and to_format() gives other formats.")
  }
  if (anyDuplicated(words)) refuse(name, "() is given '", words[[anyDuplicated(words)]], "' twice.")
  names(given) <- words
  Filter(Negate(is.null), given)
}

`$.kermack_questions` <- function(x, name) {
  keys <- questions_of(x)[[name]]
  if (is.null(keys)) refuse("There is no question '", name, "' here. The questions are: ", toString(names(questions_of(x))), ".")
  function(...) {
    options <- named_options(list(...), name, keys)
    example <- x[["example"]]
    if (!any(names(options) %in% c(names(example), "file", "text"))) options <- c(options, example[names(example) %in% keys])
    new_result(c(list(ask = name), x[["keys"]], options))
  }
}

# There is nothing to complete without the command, and completion must not fail.
.DollarNames.kermack_questions <- function(x, pattern = "") {
  tryCatch(grep(pattern, names(questions_of(x)), value = TRUE), kermack_pipe_error = function(error) character())
}

print.kermack_questions <- function(x, ...) {
  cat("The questions that take no model: ", toString(names(questions_of(x))), "\n", sep = "")
  invisible(x)
}
