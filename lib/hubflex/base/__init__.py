"""What components are written with: parameters, time, batches and equations."""
