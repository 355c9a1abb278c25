"""From a result to sheets, sentences and JSON, as plain data."""
