match = 1
match match:
    case [first, *_]:
        pass
