TABLES += idea
FIGURES += idea
