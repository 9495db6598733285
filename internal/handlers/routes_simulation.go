package handlers

var simulationRoutes = []route{}
