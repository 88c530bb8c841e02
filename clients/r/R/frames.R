# Data frames to CSV and back, and from JSON.

iso_date <- "^[0-9]{4}-[0-9]{2}-[0-9]{2}$"

csv_cells <- function(values) {
  cells <- spell(values)

  # Across a change to or from summer time, only the offsets tell how long lies between two rows.
  if (inherits(values, "POSIXt") && length(unique(format(values[!is.na(values)], "%z"))) > 1) {
    cells <- format(values, "%Y-%m-%dT%H:%M:%S%z")
  }

  # A factor may have NA as a level, which is.na() does not see.
  cells[is.na(values) | is.na(cells)] <- ""

  # A row of one empty cell would be a blank line.
  quoted <- grepl("^$|[\",\r\n]", cells)
  cells[quoted] <- paste0("\"", gsub("\"", "\"\"", cells[quoted], fixed = TRUE), "\"")
  cells
}

column_type <- function(values) {
  if (inherits(values, c("Date", "POSIXt"))) "date" else if (is.numeric(values)) "number" else "text"
}

# The frame as CSV with the type of each column, so that the command need not guess.
to_table <- function(frame) {
  if (any(dim(frame) == 0)) refuse("The data frame is empty. Give it a column of times and one of observations, with a row for each time.")
  columns <- as.list(frame)
  nested <- vapply(columns, function(column) NCOL(column) != 1 || (is.list(column) && !inherits(column, "POSIXlt")), NA)
  if (any(nested)) refuse("The column ", names(columns)[nested][[1]], " needs one value in each row.")
  spans <- vapply(columns, inherits, NA, "difftime")
  if (any(spans)) refuse("The column ", names(columns)[spans][[1]], " holds durations. Give them as numbers in the model's unit of time.")
  if (nrow(frame) > 0 && !"date" %in% names(columns) && all(grepl(iso_date, row.names(frame)))) {
    columns <- c(list(date = row.names(frame)), columns)
  }
  rows <- do.call(paste, c(unname(lapply(columns, csv_cells)), sep = ","))
  list(
    text = paste0(c(paste(csv_cells(names(columns)), collapse = ","), rows), "\n", collapse = ""),
    types = vapply(columns, column_type, "", USE.NAMES = FALSE)
  )
}

# The command puts an apostrophe before text that a spreadsheet would take for a formula.
unguarded <- function(texts) {
  sub("^'(?=\\s*[-=+@]|[\t\r])", "", texts, perl = TRUE)
}

typed <- function(cells, name) {
  given <- cells[!is.na(cells)]
  if (name == "date" && all(grepl(iso_date, given))) {
    as.Date(cells)
  } else if (all(grepl("^-?(0|[1-9][0-9]*)(\\.[0-9]+)?(E[-+][0-9]+)?$", given, perl = TRUE))) {
    read_numbers(cells)
  } else {
    unguarded(cells)
  }
}

# Where labelled, the first column stays text, whatever its labels look like.
from_csv <- function(text, labelled = FALSE) {
  # The heading is read as a row, so that its names stay as they are.
  rows <- utils::read.csv(text = sub("\n$", "", text), header = FALSE, colClasses = "character", na.strings = "", blank.lines.skip = FALSE)
  headings <- unguarded(vapply(rows, `[[`, "", 1, USE.NAMES = FALSE))
  columns <- Map(function(cells, name) typed(cells[-1], name), rows, headings)
  if (labelled) columns[[1]] <- unguarded(rows[[1]][-1])
  names(columns) <- headings
  list2DF(columns)
}

columns_of <- function(value, path = NULL) {
  if (is.list(value) && !is.null(names(value))) {
    do.call(c, unname(Map(function(item, key) columns_of(item, c(path, key)), value, names(value))))
  } else {
    if (is.null(value)) value <- NA
    if (is.logical(value) && all(is.na(value))) value <- as.numeric(value)
    structure(list(value), names = paste(path, collapse = "_"))
  }
}

# A column for each vector at any depth, under its keys joined as in I_mean.
from_json <- function(value, key) {
  columns <- columns_of(value)
  if (length(unique(lengths(columns))) != 1 || any(vapply(columns, is.list, NA))) {
    refuse("The key '", key, "' holds no table, which needs vectors of one length.")
  }
  list2DF(columns)
}
