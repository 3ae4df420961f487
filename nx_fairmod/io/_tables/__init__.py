"""From bytes to a table of text: encodings, workbooks, headers and cells."""
