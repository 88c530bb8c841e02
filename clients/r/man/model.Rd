\name{model}
\alias{model}
\alias{kermack}
\title{Ask Questions About an Epidemic Model}
\description{
  \code{model} reads a model. Each question of the command \command{kermack} is then a function under \code{$}, as in
  \code{m$run(until = 120)}. The questions that take no model are under \code{kermack$}, as in \code{kermack$data("cases.csv")}.
}
\usage{
model(source)

kermack
}
\arguments{
  \item{source}{The model's text or its lines, the path of its file, or the name of an example.}
}
\details{
  A question's options are the command's flags, with \code{_} for \code{-}. Unnamed arguments fill its own options in order.
  A reserved word may take an underscore, as in \code{in_}. Give a seed above \eqn{2^{53}}{2^53} as a text.

  A request that fails raises a \code{kermack_error} with a \code{code}, a \code{mend}, any \code{file}, \code{line} and
  \code{column}, and all the \code{errors}. Warnings have the class \code{kermack_warning}. A command that is missing or ends
  raises a \code{kermack_pipe_error}.

  The command is found by the variable \env{KERMACK}, then on the \env{PATH}, then in \file{~/.dotnet/tools}.
}
\value{A model. Its questions give \link[=to_format]{results}.}
\examples{
\dontrun{
m <- model("S' = -bSI, I' = bSI - kI, b = 0.001, k = 0.5, S(0) = 999, I(0) = 1")
as.data.frame(m$run(until = 120, set = c(b = 0.002)))
m$analyze()$r0$value
}
}
