"""Speed, memory and the quality of the search. Run them on an idle machine."""
