package handlers

var analysisRoutes = []route{}
