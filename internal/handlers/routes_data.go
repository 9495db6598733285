package handlers

var dataRoutes = []route{}
