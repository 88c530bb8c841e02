# A line that says how far long work has come. It stays away for the first half second, so that quick answers do not flicker.
progress_line <- function() {
  due <- Sys.time() + 0.5
  width <- 0
  list(
    show = function(progress) {
      if (Sys.time() >= due) {
        text <- paste(c(progress[["stage"]], sprintf("(%.0f%%)", 100 * progress[["share"]])), collapse = " ")
        due <<- Sys.time() + 0.1
        width <<- max(width, nchar(text))
        message("\r", format(text, width = width), appendLF = FALSE)
      }
    },
    clear = function() if (width > 0) message("\r", strrep(" ", width), "\r", appendLF = FALSE)
  )
}
