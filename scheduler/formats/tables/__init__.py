"""The general table reader: CSV, TSV or XLSX, in any encoding, as rows of named cells."""
