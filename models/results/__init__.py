"""From an assessed tariff to the result, its tables and its warnings."""
