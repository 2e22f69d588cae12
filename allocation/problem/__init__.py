"""What the engine is given: a day, its advertisers, and the rules that no schedule may break."""
