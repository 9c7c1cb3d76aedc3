"""From rows of cells to named columns, with an account. The kind of table says which columns it has."""
