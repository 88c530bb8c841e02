# The command's errors and warnings as R's own conditions.

worded <- function(found) {
  place <- paste(c(found[["file"]], found[["line"]], found[["column"]]), collapse = ":")
  paste(c(if (nzchar(place)) paste0(place, ":"), paste0(found[["code"]], ":"), found[["message"]], found[["mend"]]), collapse = " ")
}

diagnosed <- function(found, kind) {
  first <- found[[1]]
  structure(
    c(list(message = paste(vapply(found, worded, ""), collapse = "\n"), call = NULL), first[names(first) != "message"]),
    class = c(paste0("kermack_", kind), kind, "condition")
  )
}

raise_errors <- function(errors) {
  condition <- diagnosed(errors, "error")
  condition$errors <- errors
  stop(condition)
}

raise_pipe_error <- function(...) {
  stop(errorCondition(trimws(paste0(...)), class = "kermack_pipe_error"))
}

# K001 is the command's own code for a wrong call.
refuse <- function(...) {
  raise_errors(list(list(code = "K001", message = paste0(...))))
}
