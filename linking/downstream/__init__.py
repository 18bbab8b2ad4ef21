"""What a linked pathway feeds to the health, DSGE and stock-flow models, and to users' models."""
