# %% [markdown]
# # Flexibility in Multi-Energy Systems
#
# This book reproduces published studies of flexibility in multi-energy systems, and says claim by
# claim how far each one holds. Every figure, table and number is computed when the book is built.

# %%
import pandas as pd

from hubflex.book import Chapter, papers

claims = pd.concat(Chapter(paper).claims() for paper in papers())
verdicts = pd.crosstab(claims["paper"], claims["verdict"])
Chapter().table(verdicts, "verdicts", "The papers' claims, by verdict.")
