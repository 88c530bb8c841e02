# A function for each question that the command lists, so that a new question or option needs no code here.

reserved <- c("ask", "model", "model_name", "folder", "id", "format")

# The questions that take no model. As functions of their own they would be fixed at installation, and data would hide R's.
kermack <- structure(list(), class = "kermack_questions")

questions_of <- function(x) {
  if (is.null(state$questions)) state$questions <- ask_pipe(list(ask = "questions"))[["questions"]]
  Filter(function(keys) ("model" %in% keys) == inherits(x, "kermack_model"), state$questions)
}

stands_for_table <- function(value) {
  is_text <- function(item) is.character(item) && length(item) == 1
  is.null(value) || is.data.frame(value) || is_text(value) || (is.list(value) && (is_text(value[["file"]]) || is_text(value[["text"]])))
}

named_options <- function(given, name, keys) {
  own <- keys[cumsum(keys == "model") == 0]
  words <- if (is.null(names(given))) character(length(given)) else sub("_$", "", names(given))
  unnamed <- which(words == "")
  if (length(unnamed) > length(own)) {
    refuse(name, "() takes ", length(own), " unnamed arguments (", toString(own), "), but is given ", length(unnamed), ".")
  }
  words[unnamed] <- own[seq_along(unnamed)]

  for (at in which(words == "data" | (words %in% c("file", "text") & "text" %in% keys))) {
    value <- given[[at]]
    if (is.data.frame(value) && "text" %in% keys) {
      # A question about a table takes its text and types beside the other options.
      table <- to_table(value)
      given <- c(replace(given, at, table["text"]), table["types"])
      words <- c(replace(words, at, "text"), "types")
    } else if (!stands_for_table(value)) {
      refuse(words[[at]], " needs a file or a data frame with a column of times, such as data.frame(day = days, ill = counts).")
    }
  }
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
