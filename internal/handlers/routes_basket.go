package handlers

var basketRoutes = []route{}
