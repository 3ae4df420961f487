"""What every public function promises, whatever it is given."""
