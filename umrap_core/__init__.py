"""Redundancy allocation for repairable systems whose rates and costs are expert judgement."""
