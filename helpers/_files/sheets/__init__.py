"""From bytes to rows of cells: kinds of file, encodings, workbooks and limits."""
