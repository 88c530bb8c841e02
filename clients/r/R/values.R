# Numbers, dates and texts, spelled so that nothing is lost.

# R's own reader of numbers can be wrong in the last bit, and jsonlite's is not.
read_numbers <- function(texts) {
  texts[is.na(texts)] <- "null"
  as.numeric(jsonlite::parse_json(paste0("[", paste(texts, collapse = ","), "]"), simplifyVector = TRUE))
}

# Fifteen digits are tried first, so that a message quotes 0.1 as it was typed.
spell_numbers <- function(numbers) {
  texts <- sprintf("%.15g", numbers)
  finite <- which(is.finite(numbers))
  inexact <- finite[read_numbers(texts[finite]) != numbers[finite]]
  texts[inexact] <- sprintf("%.17g", numbers[inexact])
  texts
}

spell <- function(values) {
  # Without its package, such a vector is read as doubles with the same bits. A saved frame does not load the package.
  if (inherits(values, "integer64") && !isNamespaceLoaded("bit64")) refuse("Numbers of the class integer64 need library(bit64).")

  # A date may hold a part of a day, which R does not print.
  if (inherits(values, "Date")) values <- .POSIXct(round(unclass(values) * 86400), "UTC")
  if (inherits(values, "POSIXt")) {
    sub("T00:00:00$", "", format(values, "%Y-%m-%dT%H:%M:%S"))
  } else if (is.numeric(values) && !inherits(values, "integer64")) {
    spell_numbers(as.numeric(values))
  } else {
    texts <- as.character(values)

    # In the C locale, R does not know that typed text is UTF-8.
    Encoding(texts[Encoding(texts) == "unknown" & validUTF8(texts)]) <- "UTF-8"
    enc2utf8(texts)
  }
}
