"""The bugs that users will find in one release, learnt from releases. See docs/forecasts.md."""
