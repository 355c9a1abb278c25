"""Splitting orders among suppliers: the problem, its evaluator and the engines that solve it."""
