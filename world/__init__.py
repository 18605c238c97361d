"""What is so, without SimPy: stocks, calendar, arrivals, population, market and data."""
