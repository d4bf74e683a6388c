void main() {
    result = FETCH(first);
}
