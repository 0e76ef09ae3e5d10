"""The way from the caller to a job on Ray: which Ray, the process that holds it, the pipe to it."""
