# Equations and plots in Jupyter, through repr, and in R Markdown and Quarto, through knitr. Both fall back on the printed text.

picture_of <- function(x) {
  tryCatch(to_format(x, "png"), kermack_error = function(error) NULL)
}

repr_latex.kermack_model <- function(obj, ...) {
  shown(obj, "latex")
}

repr_png.kermack_result <- function(obj, ...) {
  picture_of(obj)
}

knit_print.kermack_model <- function(x, ...) {
  knitr::asis_output(paste0("\n", shown(x, "latex"), "\n"))
}

knit_print.kermack_result <- function(x, ...) {
  if (is.null(picture_of(x))) print(x) else plot(x)
}
