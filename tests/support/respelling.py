"""Spells a model in another way that means the same, and reduces any spelling to one form."""

import re

from support.packing import gzipped, zipped

TOKEN = re.compile(r"'(?:[^']|'')*'|/\*.*?\*/|#\d+|[-\w.+]+|\S", re.DOTALL)
ESCAPE = re.compile(r"\\X2\\(\w*)\\X0\\|\\X4\\(\w*)\\X0\\|\\X\\(\w\w)|\\S\\(.)|\\\\|''")
COMMENTS = ["/**/", "/* it's */", "/*\n#1=IFCWALL('a;',$);\n*/", '/* "(/* **/', "/*ENDSEC;*/"]
SPACES = [" ", "\t", "  ", "\n", "\n\n"]
WAYS = ["ends", "wrap", "case", "spaces", "comments", "ids", "text", "encoding", "packing"]


def decoded(token):
    def character(found):
        short, long, byte, shifted = found.groups()
        if short is not None or long is not None:
            return bytes.fromhex(short or long).decode("utf-16-be" if short else "utf-32-be")
        return chr(int(byte, 16)) if byte else chr(ord(shifted) + 128) if shifted else found[0][0]

    return ESCAPE.sub(character, token[1:-1])


def canonical(text):
    """The statements of a model, each a tuple of its tokens."""
    statements, statement = [], []
    for token in TOKEN.findall(re.sub("[\r\n\ufeff]", "", text)):
        if token == ";":
            statements.append(tuple(statement))
            statement = []
        elif token[0] == "'":
            statement.append("'" + decoded(token))
        elif not token.startswith("/*"):
            statement.append(token.upper())
    return statements


def encoded(text, random):
    def spellings(character):
        code, digits = ord(character), random.choice([str.upper, str.lower])
        yield character * (2 if character in "'\\" else 1)
        if code > 127 or random.random() < 0.05:
            yield f"\\X2\\{digits(character.encode('utf-16-be').hex())}\\X0\\"
            yield f"\\X4\\{digits(f'{code:08x}')}\\X0\\"
            if code < 256:
                yield f"\\X\\{digits(f'{code:02x}')}"
            if 160 < code < 255 and chr(code - 128) not in "'\\":
                yield f"\\S\\{chr(code - 128)}"

    return "'" + "".join(random.choice(list(spellings(c))) for c in text) + "'"


class Respelling:
    """`data` is the model in the given ways, and `restore` brings the old ids back in any text."""

    def __init__(self, text, ways, random):
        self.random, self.ways, self.ids = random, ways, {}
        self.old = [int(number) for number in re.findall(r"^#(\d+)", text, re.MULTILINE)]
        if "ids" in ways:
            self.renumber()
        tokens = [self.respell(token) for token in TOKEN.findall(text)]
        self.data = self.pack(self.lay_out("".join(map(self.pad, tokens))))

    # All new ids start with 977, and so stand out in a report.
    def renumber(self):
        digits = self.random.choice([3, 7, 15])
        first = 977 * 10**digits
        new = self.random.sample(range(first, first + 10**digits * 19 // 20), len(self.old))
        self.ids = dict(zip(self.old, new, strict=True))
        self.pattern = re.compile(rf"(?<![\d.])977\d{{{digits}}}(?!\d)")

    def restore(self, text):
        if not self.ids:
            return text
        back = {new: old for old, new in self.ids.items()}
        shift = max(self.old) - max(back)  # of the records that a stage adds
        return self.pattern.sub(lambda n: str(back.get(int(n[0]), int(n[0]) + shift)), text)

    def respell(self, token):
        if token[0] == "'":
            return encoded(decoded(token), self.random) if "text" in self.ways else token
        if token[0] == "#":
            return f"#{self.ids[int(token[1:])]}" if self.ids else token
        if "case" in self.ways:
            return self.random.choice([str.lower, str.upper, str.title])(token)
        return token

    def pad(self, token):
        text = token + "\n" * (token == ";")
        for way, fillers, chance in ("spaces", SPACES, 0.3), ("comments", COMMENTS, 0.1):
            if way in self.ways and self.random.random() < chance:
                text += self.random.choice(fillers)
        return text

    def lay_out(self, text):
        if "wrap" in self.ways:
            width = self.random.choice([1, 7, 72])
            text = "\n".join(text[at : at + width] for at in range(0, len(text), width))
        if "ends" in self.ways:
            text = text.replace("\n", self.random.choice(["\r\n", "\r", ""]))
        return text

    def pack(self, text):
        codecs = ["utf-8-sig", "utf-16", "utf-16-be"] if "encoding" in self.ways else ["utf-8"]
        data = text.encode(self.random.choice(codecs))
        if "packing" not in self.ways:
            return data
        cuts = self.random.sample(range(len(data)), 5)
        return self.random.choice([gzipped(data, cuts), zipped(data)])
