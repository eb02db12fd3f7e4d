"""What the gate judges beside the target: open bugs, the policy's rules, and the export itself."""
