"""`judge.py python|toml|json TEXTS` prints the line of the error in each text, or 0."""

import ast, json, re, sys, tomllib, warnings

warnings.simplefilter("ignore")
parse = {"python": ast.parse, "toml": tomllib.loads, "json": json.loads}[sys.argv[1]]
for text in open(sys.argv[2], encoding="utf-8", newline="").read().split("\0")[:-1]:
    try:
        parse(text)
        print(0)
    except (SyntaxError, json.JSONDecodeError) as error:
        print(error.lineno or 1)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        print(place[1] if place else text.count("\n") + 1)
