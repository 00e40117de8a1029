"""Ways to turn many possible days into something a schedule can use."""
