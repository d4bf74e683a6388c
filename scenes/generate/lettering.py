"""Capital letters as pen strokes, for the charts' labels."""

from PIL import Image, ImageDraw

OVERSAMPLING = 4
ADVANCE = 6

# Each stroke is a run of xy digit pairs on a grid 4 wide and 6 high, with y down.
STROKES = {
    "A": "062046 1434", "B": "06003041423303 3344453606", "C": "4130100105163645",
    "D": "00304145360600", "E": "40000646 0333", "F": "400006 0333",
    "G": "41301001051636454323", "H": "0006 4046 0343", "I": "1030 2026 1636",
    "K": "0006 4004 1346", "L": "000646", "M": "0600234046", "N": "06004640",
    "O": "100105163645413010", "P": "06003041423303", "Q": "100105163645413010 2446",
    "R": "06003041423303 2346", "S": "413010010213334445361605", "T": "0040 2026",
    "U": "000516364540", "V": "002640", "W": "0016233640", "X": "0046 4006",
    "Y": "002340 2326", "Z": "00400646", "_": "0646", "-": "1333", " ": "",
}  # fmt: skip


def labels(
    size: tuple[int, int], texts: list[tuple[str, float, float]], unit: float
) -> Image.Image:
    """White texts, each centred on its point, over transparency. `unit` is a grid step in pixels."""
    ink = Image.new("L", (size[0] * OVERSAMPLING, size[1] * OVERSAMPLING))
    pen = ImageDraw.Draw(ink)
    for text, x, y in texts:
        left = x - (len(text) * ADVANCE - 2) * unit / 2
        for index, letter in enumerate(text.upper()):
            for stroke in STROKES[letter].split():
                points = [
                    (
                        (left + (index * ADVANCE + int(column)) * unit) * OVERSAMPLING,
                        (y + (int(row) - 3) * unit) * OVERSAMPLING,
                    )
                    for column, row in zip(stroke[::2], stroke[1::2])
                ]
                pen.line(points, fill=255, width=round(0.85 * unit * OVERSAMPLING), joint="curve")
    image = Image.new("LA", size, 255)
    image.putalpha(ink.reduce(OVERSAMPLING))
    return image
