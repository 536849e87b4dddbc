"""Holds results, and writes them as text, JSON, JUnit XML, HTML, pictures and SMT-LIB."""
