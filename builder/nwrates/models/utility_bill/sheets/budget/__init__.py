"""The budget and its scenarios, which put other loads and rates through the bill's own lines."""
