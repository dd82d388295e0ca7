"""What every other folder uses: errors, notes, limits, arrays, grouping and root finding."""
