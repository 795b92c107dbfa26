"""Questionnaires and goals: the therapist's pages, and the screen that a parent answers on."""
