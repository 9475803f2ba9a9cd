"""Print a log of simulated readers: python examples/simulate_sessions.py > examples/sessions.csv

Each sees five items scored from 1 to 5, and goes on past one with a chance of 0.1 + 0.16 * score.
"""

import random

rng = random.Random(0)
print("session,position,score,accepted")
for session in range(1, 201):
    reading = True
    for position in range(1, 6):
        score = round(rng.uniform(1, 5), 1)
        reading = reading and rng.random() < 0.1 + 0.16 * score
        print(session, position, score, int(reading), sep=",")
