def clamp(x, low=0):
    # A comment and a blank line make no token.

    if x < low:
        return (low +
            0)
    return x
