# %% [markdown]
# # The notebook behind the runs
#
# Papermill runs this notebook once for each study in `sweep.yml`. It is shown here without outputs.

# %% tags=["parameters"]
study = "alone"  # or "together", "pairs" or "tariffs"

# %%
from hubflex.book import Chapter
from hubflex.chapters.synthesis import measures

chapter = Chapter("synthesis")
chapter.save(measures.solve(chapter.inputs(), study))
