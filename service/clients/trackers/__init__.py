"""One file for each issue tracker."""
