"""One module for each public function, with the class that it returns."""
