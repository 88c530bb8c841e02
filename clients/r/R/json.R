# R's values as the JSON of a request. jsonlite alone would round numbers, and drop the names of a vector.

json_texts <- function(texts) {
  vapply(spell(texts), function(text) as.character(jsonlite::toJSON(jsonlite::unbox(text))), "", USE.NAMES = FALSE)
}

json_object <- function(values, option = NULL) {
  keys <- names(values)
  if (anyNA(keys) || !all(nzchar(keys))) refuse(option, " has names for only some of its values. Name them all, or none.")
  items <- vapply(seq_along(values), function(at) {
    if (is.null(option)) return(json_value(values[[at]], keys[[at]]))

    # A number that is taken from a named vector keeps its name, which means nothing under another. The names of groups would.
    place <- paste0(option, "$", keys[[at]])
    value <- values[[at]]
    if (is.data.frame(value)) return(json_value(value, place))
    if (length(c(names(value), unlist(dimnames(value)))) > 0 && grepl("[", keys[[at]], fixed = TRUE)) {
      refuse(place, " has names of its own. Name each group as in \"k[old]\", or put the values in the groups' order and unname() them.")
    }
    json_value(unname(value), place)
  }, "")
  paste0("{", paste0(json_texts(keys), ":", items, collapse = ","), "}")
}

json_array <- function(items) {
  paste0("[", paste(items, collapse = ","), "]")
}

json_scalars <- function(values, option) {
  if (!is.atomic(values) || is.complex(values) || is.raw(values) || inherits(values, "difftime")) {
    refuse(option, " cannot be a ", class(values)[[1]], ". Give numbers, texts, dates, lists or a data frame.")
  }
  wrong <- is.na(values) | is.infinite(values)
  if (any(wrong)) refuse(option, " is given ", format(values[wrong][[1]]), ", but needs a finite value.")
  if (is.logical(values)) return(tolower(values))
  texts <- spell(values)
  if (is.numeric(values)) return(texts)
  texts[startsWith(texts, "~/")] <- path.expand(texts[startsWith(texts, "~/")])
  json_texts(texts)
}

json_value <- function(value, option) {
  if (inherits(value, "POSIXlt")) value <- as.POSIXct(value)
  if (is.null(value)) {
    "null"
  } else if (is.data.frame(value)) {
    json_object(to_table(value))
  } else if (length(dim(value)) > 1) {
    if (length(unlist(dimnames(value))) > 0) refuse(option, " has names of its own, which would be lost. Check its order, and unname() it.")

    # The first index picks the row, as in the model's own text.
    rows <- lapply(split(value, slice.index(value, 1)), `dim<-`, dim(value)[-1])
    json_array(vapply(rows, function(row) if (length(dim(row)) > 1) json_value(row, option) else json_array(json_scalars(row, option)), ""))
  } else if (length(value) > 0 && !is.null(names(value))) {
    json_object(value, option)
  } else if (is.list(value)) {
    json_array(vapply(value, json_value, "", option))
  } else {
    items <- json_scalars(value, option)
    if (length(items) == 1) items else json_array(items)
  }
}
