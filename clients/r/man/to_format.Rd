\name{to_format}
\alias{to_format}
\alias{save_result}
\alias{as.data.frame.kermack_result}
\alias{plot.kermack_result}
\title{A Result as a Data Frame, a Plot or a File}
\description{
  A result is the list of the command's JSON, and prints as the command's text. Its names match only in full.
  Its other formats describe the same runs.
}
\usage{
to_format(x, format, log = FALSE)

save_result(x, path, format = NULL, log = FALSE)

\method{as.data.frame}{kermack_result}(x, row.names = NULL, optional = FALSE, ...,
  table = "csv")

\method{plot}{kermack_result}(x, ..., log = FALSE)
}
\arguments{
  \item{x}{The result of a question about a \code{\link{model}}.}
  \item{format}{One of the pipe's formats, such as \code{"latex"}, \code{"svg"} or \code{"png"}. A file's ending is the default.}
  \item{log}{Whether a plot has a logarithmic axis.}
  \item{path}{The file to write.}
  \item{row.names}{Names for the rows, if any.}
  \item{optional}{Has no effect, since columns always keep their names.}
  \item{table}{The table that the command writes under \code{--out}, the \code{"draws"} of a posterior, or a key of the result
    such as \code{"series"}.}
  \item{...}{Disregarded with a warning.}
}
\value{
  \code{to_format} gives a text, or a raw vector for a binary format. \code{as.data.frame} gives a data frame.
  \code{save_result} gives the path and \code{plot} the result, both invisibly.
}
\examples{
\dontrun{
run <- model("sirs")$run()
plot(run)
save_result(run, tempfile(fileext = ".svg"))
}
}
