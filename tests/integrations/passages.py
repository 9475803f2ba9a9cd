"""Model-written passages whose three best hits say the same thing, and an embedder that counts words."""

QUERY = "jaguar speed"
PASSAGES = [
    "jaguar speed cat",
    "cat jaguar speed",
    "speed jaguar cat",
    "jaguar speed car engine",
    "jaguar speed aircraft jet wing",
    "bread flour oven",
]
VARIED = {"cat", "car", "aircraft"}
WORDS = sorted({word for passage in PASSAGES for word in passage.split()})


def embed(text):
    return [float(text.split().count(word)) for word in WORDS]


def subjects(texts):
    return {word for text in texts for word in text.split()} & VARIED
