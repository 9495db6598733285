package handlers

var exerciseRoutes = []route{}
