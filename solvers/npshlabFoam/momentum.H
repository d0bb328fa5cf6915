// Momentum: implicit upwind convection and diffusion, with the second-order parts as a deferred source.
// In OpenFOAM's terms: "bounded Gauss linearUpwind" and "Gauss linear corrected".

void Flow::predictVelocity()
{
    fvVectorMatrix equation(U, dimVolume*dimAcceleration);
    faces.gradient(U, gradU);
    const tensorField slope(faces.withGhosts(gradU));
    const vectorField velocity(faces.withGhosts(U));
    const scalarField density(faces.withGhosts(rho)), viscosity(density*faces.withGhosts(nuEff));
    const scalarField flux(faces.gather(phi));
    scalarField fromNei(flux.size()), fromOwn(flux.size()), diagonal(faces.slots, Zero), passing(faces.slots, Zero);
    vectorField source(faces.slots, Zero);

    forAll(flux, i)
    {
        const Face& face = faces[i];
        const bool outward = flux[i] > 0;
        const label upwind = outward ? face.own : face.nei;
        const scalar mass = flux[i]*density[upwind], mu = face.mean(viscosity);
        fromNei[i] = mu*face.conductance + max(-mass, 0.0);
        fromOwn[i] = mu*face.conductance + max(mass, 0.0);
        diagonal[face.own] += fromNei[i];
        diagonal[face.nei] += fromOwn[i];
        passing[face.own] += mag(flux[i]);
        passing[face.nei] += mag(flux[i]);

        const vector toFace = (outward ? face.fromOwn : face.fromNei) & slope[upwind];
        const tensor grad = face.mean(slope);
        const vector stress = (face.skewArea & grad) + (grad & face.area) - 2.0/3*tr(grad)*face.area;
        const vector leaving = mass*toFace - mu*stress;
        source[face.own] -= leaving;
        source[face.nei] += leaving;
    }

    equation.upper() = -scalarField::subField(fromNei, mesh.nInternalFaces());
    equation.lower() = -scalarField::subField(fromOwn, mesh.nInternalFaces());
    label coupledFace = mesh.nInternalFaces();
    scalarField atBoundary(mesh.nCells(), Zero);
    forAll(mesh.boundary(), patch)
    {
        const fvPatchVectorField& edge = U.boundaryField()[patch];
        vectorField& inner = equation.internalCoeffs()[patch];
        vectorField& outer = equation.boundaryCoeffs()[patch];
        if (edge.coupled())
        {
            for (vector& coefficient : outer) coefficient = fromNei[coupledFace++]*vector::one;
            continue;
        }
        const labelUList& own = edge.patch().faceCells();
        const vectorField& area = edge.patch().Sf();
        const scalarField& weights = mesh.weights().boundaryField()[patch];
        const scalarField mass(rho.boundaryField()[patch]*phi.boundaryField()[patch]);
        const scalarField mu(rho.boundaryField()[patch]*nuEff.boundaryField()[patch]);
        const scalarField friction(mu*edge.patch().magSf());
        inner = mass*(edge.valueInternalCoeffs(weights) - vector::one) - friction*edge.gradientInternalCoeffs();
        outer = friction*edge.gradientBoundaryCoeffs() - mass*edge.valueBoundaryCoeffs(weights);
        const vectorField normal(edge.patch().nf()), across(edge.snGrad());
        const tensorField& cellGrad = gradU.boundaryField()[patch];
        forAll(own, i)
        {
            const tensor grad = cellGrad[i] + normal[i]*(across[i] - (normal[i] & cellGrad[i]));
            source[own[i]] += mu[i]*((grad & area[i]) - 2.0/3*tr(grad)*area[i]);
            atBoundary[own[i]] += max(cmptAv(inner[i]), 0.0);
        }
    }

    const scalar courant = step*controls.get<scalar>("courant");
    const volVectorField rotation(frame.DDt(U));
    const scalarField& volume = mesh.V();
    scalarField& centre = equation.diag();
    vectorField& known = equation.source();
    scalarField& response = rAU.primitiveFieldRef();
    scalarField& mobile = mobility.primitiveFieldRef();
    forAll(volume, cell)
    {
        throughput[cell] = passing[cell]/2;
        // Throughput keeps a liquid's inertia inside the cavity; the diagonal holds where little passes.
        const scalar inertia = (throughput[cell] + diagonal[cell])/(2*courant);
        centre[cell] = diagonal[cell] + inertia;
        known[cell] = source[cell] + inertia*velocity[cell] - volume[cell]*(density[cell]*rotation[cell] + gradP[cell]);
        response[cell] = volume[cell]/(centre[cell] + atBoundary[cell]);
        mobile[cell] = volume[cell]/(inertia + atBoundary[cell]);
    }
    rAU.correctBoundaryConditions();
    mobility.correctBoundaryConditions();
    equation.solve();
}
