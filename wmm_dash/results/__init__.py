"""What a run has shown: frames, series, drawings and exports."""
