package api

// Sin is the sine series.
const Sin Name = "sin"
